package format_test

import (
	"fmt"
	"log"
	"os"

	"github.com/spnsim/spnsim/petri"
	"github.com/spnsim/spnsim/petri/format"
)

func ExampleRead() {
	const project = `<project><gspn name="decay">
	  <nodes>
	    <template name="N" type="INTEGER"/>
	    <place name="Atoms" marking="N"/>
	    <transition name="split" type="EXP" delay="0.1"/>
	  </nodes>
	  <edges><arc kind="INPUT" tail="Atoms" head="split"/></edges>
	</gspn></project>`

	loaded, err := format.Read("decay.PNPRO", []byte(project), format.Options{Set: []string{"N=50"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("#", loaded.Format)
	if err := format.WriteYAML(os.Stdout, loaded.Model, petri.Binding{}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// # GreatSPN PNPRO
	// name: decay
	// params:
	//   N: 50
	// places:
	//   Atoms: N
	// transitions:
	//   split:
	//     rate: 0.1
	//     servers: infinite
	//     in: Atoms
}
