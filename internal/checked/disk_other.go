//go:build !linux

package checked

import "os"

func startFlush(*os.File) {}
