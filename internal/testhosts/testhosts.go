// Package testhosts makes several hosts of one machine, for tests and benchmarks. Each is
// a network namespace on a bridge of their own, which reaches nothing else.
package testhosts

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// Hosts are numbered from 0.
type Hosts struct {
	tb     testing.TB
	prefix string // of the namespaces' names
	agent  string
}

// agent stands in for ssh. It skips its options, and runs a command on the host with an address.
const agent = `#!/bin/sh
while [ "${1#-}" != "$1" ]; do shift; done
host=$((${1##*.} - 1))
shift
exec ip netns exec %s$host unshare --uts sh -c "hostname host$host; $*"
`

// New makes n hosts, which last as long as the test. It skips the test where it cannot.
func New(tb testing.TB, n int) *Hosts {
	h := &Hosts{tb: tb, prefix: fmt.Sprintf("superstep-%08x-", rand.Uint32()), agent: filepath.Join(tb.TempDir(), "agent")}
	if _, err := exec.LookPath("mpirun.openmpi"); err != nil {
		tb.Skip("Open MPI is not installed")
	} else if err := os.WriteFile(h.agent, fmt.Appendf(nil, agent, h.prefix), 0o755); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		for host := range n {
			h.Kill(host)
			h.shell("ip netns delete @%d", host)
		}
		h.shell("ip netns delete @bridge")
	})
	err := h.shell("unshare --uts true; ip netns add @bridge; ip -n @bridge link add br0 type bridge; ip -n @bridge link set br0 up")
	for host := 0; host < n && err == nil; host++ {
		err = h.shell(`ip netns add @%[1]d; ip -n @bridge link add port%[1]d type veth peer name eth0 netns @%[1]d
			ip -n @bridge link set port%[1]d master br0 up; ip -n @%[1]d address add %[2]s/24 dev eth0
			ip -n @%[1]d link set eth0 up; ip -n @%[1]d link set lo up`, host, address(host))
	}
	if err != nil {
		tb.Skipf("network namespaces cannot be made here: %v", err)
	}
	return h
}

func address(host int) string { return fmt.Sprint("10.77.0.", host+1) }

// shell runs a script in which @ starts the name of a namespace.
func (h *Hosts) shell(format string, args ...any) error {
	said, err := exec.Command("sh", "-ec", strings.ReplaceAll(fmt.Sprintf(format, args...), "@", h.prefix)).CombinedOutput()
	if err != nil {
		return fmt.Errorf("%w: %s", err, said)
	}
	return nil
}

// Mpirun returns the command that starts a rank on each of some hosts, from the first of them.
func (h *Hosts) Mpirun(hosts []int, command ...string) *exec.Cmd {
	ctx, cancel := context.WithTimeout(context.Background(), 3*time.Minute)
	h.tb.Cleanup(cancel)
	var addresses []string
	for _, host := range hosts {
		addresses = append(addresses, address(host))
	}
	args := []string{"netns", "exec", fmt.Sprint(h.prefix, hosts[0]), "unshare", "--uts", "sh", "-c", fmt.Sprintf(`hostname host%d; exec "$@"`, hosts[0]), "sh",
		"mpirun.openmpi", "--allow-run-as-root", "--bind-to", "none", "--host", strings.Join(addresses, ","), "--mca", "plm_rsh_agent", h.agent}
	for _, setting := range []string{"plm rsh", "plm_rsh_no_tree_spawn 1", "pml ob1", "btl self,tcp", "btl_tcp_if_include eth0", "oob_tcp_if_include eth0", "rtc ^hwloc"} {
		args = append(append(args, "--mca"), strings.Fields(setting)...)
	}
	cmd := exec.CommandContext(ctx, "ip", append(args, command...)...)
	cmd.WaitDelay = time.Second // A host that is cut off may keep the output open.
	return cmd
}

// Cut takes a host off the bridge, so that its packets are lost without a word.
func (h *Hosts) Cut(host int) {
	if err := h.shell("ip -n @bridge link set port%d nomaster", host); err != nil {
		h.tb.Fatal(err)
	}
}

// Kill kills all that runs on a host.
func (h *Hosts) Kill(host int) { h.shell("ip netns pids @%d | xargs -r kill -KILL", host) }

// Throttle limits what each of n hosts sends to a rate such as "1gbit". It skips the test where it cannot.
func (h *Hosts) Throttle(n int, rate string) {
	for host := range n {
		if err := h.shell("tc -n @%d qdisc replace dev eth0 root tbf rate %s burst 256kb latency 50ms", host, rate); err != nil {
			h.tb.Skipf("links cannot be throttled here: %v", err)
		}
	}
}
