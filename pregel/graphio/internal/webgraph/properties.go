package webgraph

import (
	"fmt"
	"io"
	"maps"
	"strconv"
	"strings"

	"github.com/superstep/superstep/pregel/graphio/internal/textscan"
)

// maxWindow is the limit on how far back a list may refer.
const maxWindow = 1 << 16

// A code reads one number.
type code func(*bitReader) int64

// Properties are the parameters of a compressed graph.
type Properties struct {
	Nodes, Arcs int64

	window, minInterval int64
	codes               map[string]code // by the part of a list that they encode
}

// ReadProperties reads a .properties file.
func ReadProperties(r io.Reader) (*Properties, error) {
	given, err := textscan.Properties(r)
	if err != nil {
		return nil, err
	}
	values := map[string]string{"zetak": "3", "version": "0", "endianness": "big"}
	maps.Copy(values, given)
	number := func(key string, least, limit int64) int64 {
		x, bad := strconv.ParseInt(values[key], 10, 64)
		if err == nil && (x > limit || x < least) {
			err = fmt.Errorf("%s=%s is outside the limits of %d and %d", key, values[key], least, limit)
		} else if err == nil && bad != nil {
			err = fmt.Errorf("%s is missing or not a number", key)
		}
		return x
	}
	if class := values["graphclass"]; !strings.HasSuffix(class, "BVGraph") {
		return nil, fmt.Errorf("the graphclass is %q, and only BVGraph can be read", class)
	}
	if values["version"] != "0" || values["endianness"] != "big" {
		return nil, fmt.Errorf("only version 0, big-endian, can be read, not version %s, %s-endian", values["version"], values["endianness"])
	}
	p := &Properties{
		Nodes: number("nodes", 0, 1<<31-1), Arcs: number("arcs", 0, 1<<40),
		window: number("windowsize", 0, maxWindow), minInterval: number("minintervallength", 0, 1<<31-1),
	}
	k := number("zetak", 1, 16)
	if err != nil {
		return nil, err
	}
	if err := p.pickCodes(values["compressionflags"], k); err != nil {
		return nil, err
	}
	// webgraph-rs, which alone names the endianness, codes the number of blocks
	// as it does their lengths.
	if given["endianness"] != "" && !strings.Contains(values["compressionflags"], "BLOCK_COUNT") {
		p.codes["BLOCK_COUNT"] = p.codes["BLOCKS"]
	}
	return p, nil
}

func (p *Properties) pickCodes(flags string, k int64) error {
	known := map[string]code{
		"GAMMA": (*bitReader).gamma, "DELTA": (*bitReader).delta, "UNARY": (*bitReader).unary,
		"ZETA": func(b *bitReader) int64 { return b.zeta(k) },
	}
	p.codes = map[string]code{
		"OUTDEGREES": known["GAMMA"], "REFERENCES": known["UNARY"], "BLOCK_COUNT": known["GAMMA"],
		"BLOCKS": known["GAMMA"], "INTERVALS": known["GAMMA"], "RESIDUALS": known["ZETA"], "OFFSETS": known["GAMMA"],
	}
	for _, flag := range strings.FieldsFunc(flags, func(r rune) bool { return r == '|' || r == ' ' }) {
		cut := max(0, strings.LastIndexByte(flag, '_'))
		part, chosen := flag[:cut], known[flag[cut+1:]]
		if p.codes[part] == nil || chosen == nil {
			return fmt.Errorf("the compression flag %q cannot be read", flag)
		}
		p.codes[part] = chosen
	}
	return nil
}
