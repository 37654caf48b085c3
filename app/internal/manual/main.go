// Command manual writes the manual pages of rodas, one a command, into a folder. Installing runs it.
package main

import (
	"log"
	"os"

	"github.com/spf13/cobra/doc"

	"rodas/app/internal/cli"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 2 {
		log.Fatal("Usage: manual FOLDER")
	}
	root := cli.Tree()
	root.DisableAutoGenTag = true
	root.InitDefaultVersionFlag()
	header := &doc.GenManHeader{Section: "1", Source: "RODAS", Manual: "RODAS manual"}
	if err := doc.GenManTree(root, header, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
