// Command rodas is the command line of RODAS. It needs no display.
package main

import (
	"os"

	"rodas/app/internal/cli"
	"rodas/app/internal/memory"
)

func main() {
	memory.LimitGarbage()
	os.Exit(cli.Main())
}
