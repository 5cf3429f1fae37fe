//go:build !purego

#include "textflag.h"

// func relaxRowAVX(row, via []float64, shift float64)
TEXT ·relaxRowAVX(SB), NOSPLIT, $0-56
	MOVQ         row_base+0(FP), DI
	MOVQ         row_len+8(FP), CX
	MOVQ         via_base+24(FP), SI
	VBROADCASTSD shift+48(FP), Y0
	XORQ         AX, AX
	JMP          test

column:
	VADDPD  (SI)(AX*8), Y0, Y1
	VMINPD  (DI)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	ADDQ    $4, AX

test:
	CMPQ AX, CX
	JLT  column
	VZEROUPPER
	RET

// func relaxTriangleAVX(values, pivots []float64)
//
// DI walks the triangle. R8 to R11 are the pivot rows, CX their length, BX the row, AX the column.
TEXT ·relaxTriangleAVX(SB), NOSPLIT, $0-48
	MOVQ values_base+0(FP), DI
	MOVQ pivots_base+24(FP), R8
	MOVQ pivots_len+32(FP), CX
	SHRQ $2, CX
	LEAQ (R8)(CX*8), R9
	LEAQ (R9)(CX*8), R10
	LEAQ (R10)(CX*8), R11
	XORQ BX, BX
	JMP  test

row:
	VBROADCASTSD (R8)(BX*8), Y0
	VBROADCASTSD (R9)(BX*8), Y1
	VBROADCASTSD (R10)(BX*8), Y2
	VBROADCASTSD (R11)(BX*8), Y3
	XORQ         AX, AX

column:
	VADDPD  (R8)(AX*8), Y0, Y4
	VADDPD  (R9)(AX*8), Y1, Y5
	VADDPD  (R10)(AX*8), Y2, Y6
	VADDPD  (R11)(AX*8), Y3, Y7
	VMINPD  Y5, Y4, Y4
	VMINPD  Y7, Y6, Y6
	VMINPD  (DI), Y4, Y4
	VMINPD  Y6, Y4, Y4
	VMOVUPD Y4, (DI)
	ADDQ    $32, DI
	ADDQ    $4, AX
	CMPQ    AX, BX
	JLE     column
	INCQ    BX

test:
	CMPQ BX, CX
	JLT  row
	VZEROUPPER
	RET
