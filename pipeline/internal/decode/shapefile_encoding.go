package decode

import "io"

// ANSI is what CodePage returns for a .dbf that names no particular code page. It means the default code page of the
// computer that wrote the file. Many programs state it whatever the encoding of their text is.
const ANSI = "ANSI"

// languages gives the code page for a .dbf's language byte.
var languages = map[byte]string{
	0x01: "437", 0x02: "850", 0x03: ANSI, 0x04: "10000", 0x08: "865", 0x09: "437", 0x0a: "850", 0x0b: "437", 0x0d: "437", 0x0e: "850",
	0x0f: "437", 0x10: "850", 0x11: "437", 0x12: "850", 0x13: "932", 0x14: "850", 0x15: "437", 0x16: "850",
	0x17: "865", 0x18: "437", 0x19: "437", 0x1a: "850", 0x1b: "437", 0x1c: "863", 0x1d: "850", 0x1f: "852",
	0x22: "852", 0x23: "852", 0x24: "860", 0x25: "850", 0x26: "866", 0x37: "850", 0x40: "852", 0x4d: "936",
	0x4e: "949", 0x4f: "950", 0x50: "874", 0x57: ANSI, 0x58: ANSI, 0x59: ANSI, 0x64: "852", 0x65: "866", 0x66: "865", 0x67: "861",
	0x68: "895", 0x69: "620", 0x6a: "737", 0x6b: "857", 0x6c: "863", 0x78: "950", 0x79: "949", 0x7a: "936", 0x7b: "932",
	0x7c: "874", 0x7d: "1255", 0x7e: "1256", 0x86: "737", 0x87: "852", 0x88: "857", 0x96: "10007", 0x97: "10029", 0x98: "10006",
	0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

// CodePage returns the code page that a .dbf's header states, or "".
func CodePage(dbf io.ReaderAt) string {
	const languageAt = 29
	var language [1]byte
	_, _ = dbf.ReadAt(language[:], languageAt) // NewDBF reports a damaged header.
	return languages[language[0]]
}
