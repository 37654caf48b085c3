// Command rodas-workbench is the desktop app of RODAS.
package main

import (
	"flag"
	"fmt"
	"os"

	"fyne.io/fyne/v2/app"

	_ "rodas/app/cmd/rodas-workbench/internal/locale"
	"rodas/app/internal/gui"
	"rodas/app/internal/memory"
	"rodas/app/internal/version"
)

const usage = `Usage: rodas-workbench [--version] [P.h5]

Opens the RODAS workbench, on a project if one is named. It needs a display;
the command line, rodas, does the same work without one.
`

func main() {
	flag.Usage = func() { fmt.Print(usage) }
	tellVersion := flag.Bool("version", false, "")
	flag.Parse()
	if *tellVersion {
		fmt.Println("rodas-workbench", version.Details())
		return
	}
	if flag.NArg() > 1 {
		fmt.Fprint(os.Stderr, "rodas-workbench opens one project at a time.\n\n"+usage)
		os.Exit(2)
	}
	screen, err := checkDisplay()
	if err != nil {
		fmt.Fprintf(os.Stderr, "rodas-workbench needs a display: %v.\n", err)
		fmt.Fprintln(os.Stderr, "The command line does the same work without one: see rodas --help.")
		os.Exit(1)
	}
	memory.LimitGarbage()
	app.SetMetadata(gui.Metadata())
	workbench := gui.New(app.NewWithID(gui.Metadata().ID))
	if flag.NArg() == 1 {
		workbench.Open(flag.Arg(0))
	}
	workbench.Run(screen)
}
