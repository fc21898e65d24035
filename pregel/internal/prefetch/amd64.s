//go:build amd64 && !purego

#include "textflag.h"

// func Elements(base unsafe.Pointer, stride uintptr, indexes []uint32)
TEXT ·Elements(SB), NOSPLIT, $0-40
	MOVQ  base+0(FP), AX
	MOVQ  stride+8(FP), BX
	MOVQ  indexes_base+16(FP), SI
	MOVQ  indexes_len+24(FP), CX
	LEAQ  (SI)(CX*4), SI
	NEGQ  CX
	JZ    done

	PCALIGN $32
next:
	MOVL  (SI)(CX*4), DX
	IMULQ BX, DX
	PREFETCHT0 (AX)(DX*1)
	INCQ  CX
	JNZ   next

done:
	RET
