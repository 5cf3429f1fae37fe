package shapefile

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
)

// languageDrivers gives the code page for a .dbf's language byte. Those for Windows-1252 are left
// out, since writers set them whatever the text is.
var languageDrivers = map[byte]string{
	0x01: "437", 0x02: "850", 0x08: "865", 0x09: "437", 0x0a: "850", 0x0b: "437", 0x0d: "437", 0x0e: "850",
	0x0f: "437", 0x10: "850", 0x11: "437", 0x12: "850", 0x13: "932", 0x14: "850", 0x15: "437", 0x16: "850",
	0x17: "865", 0x18: "437", 0x19: "437", 0x1a: "850", 0x1b: "437", 0x1c: "863", 0x1d: "850", 0x1f: "852",
	0x22: "852", 0x23: "852", 0x24: "860", 0x25: "850", 0x26: "866", 0x37: "850", 0x40: "852", 0x4d: "936",
	0x4e: "949", 0x4f: "950", 0x50: "874", 0x64: "852", 0x65: "866", 0x66: "865", 0x6c: "863", 0x78: "950",
	0x79: "949", 0x7a: "936", 0x7b: "932", 0x7c: "874", 0x7d: "1255", 0x7e: "1256", 0x87: "852",
	0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

var (
	pageNames = map[string]string{"932": "shift_jis", "936": "gbk", "949": "euc-kr", "950": "big5", "65001": "utf-8"}
	isoPage   = regexp.MustCompile(`^(?:iso)?[-_ ]?8859[-_ ]?(\d+)$`)
	pageLabel = regexp.MustCompile(`^(?:ansi|oem|cp|windows)[-_ ]?`)
)

// lookUp returns the encoding that a .cpg file names, such as "ANSI 1251" or "88592", or nil.
func lookUp(name string) encoding.Encoding {
	name = strings.ToLower(strings.Trim(name, "\ufeff \t\r\n"))
	name = pageLabel.ReplaceAllString(isoPage.ReplaceAllString(name, "iso-8859-$1"), "")
	for _, label := range []string{pageNames[name], name, "windows-" + name} {
		if e, err := htmlindex.Get(label); err == nil {
			return e
		}
	}
	e, _ := ianaindex.IANA.Encoding("cp" + name) // the code pages of DOS
	return e
}

// decoder returns the function that turns a table's text into UTF-8. If the file states no encoding, or
// states UTF-8, any text that is not valid UTF-8 is read as Windows-1252, which includes Latin-1.
func decoder(codePage string, languageDriver byte) func([]byte) string {
	stated := lookUp(codePage)
	if stated == nil {
		stated = lookUp(languageDrivers[languageDriver])
	}
	isUTF8 := stated != nil && stated == lookUp("utf-8")
	mayBeUTF8 := isUTF8 || stated == nil
	if mayBeUTF8 {
		stated = charmap.Windows1252
	}
	d := stated.NewDecoder()
	return func(text []byte) string {
		whole := text
		if isUTF8 {
			whole = withoutCutLetter(text)
		}
		if mayBeUTF8 && utf8.Valid(whole) {
			return string(whole)
		}
		decoded, _ := d.Bytes(text) // What it cannot decode becomes U+FFFD.
		return string(decoded)
	}
}

// withoutCutLetter drops an incomplete UTF-8 character from the end of a text. Writers leave one when they
// cut a value to the width of its field.
func withoutCutLetter(text []byte) []byte {
	for i := len(text) - 1; i >= max(0, len(text)-utf8.UTFMax); i-- {
		if utf8.RuneStart(text[i]) && !utf8.FullRune(text[i:]) {
			return text[:i]
		}
	}
	return text
}
