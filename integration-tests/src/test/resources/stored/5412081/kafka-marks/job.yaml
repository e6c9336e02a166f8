name: marked
spouts:
  - {id: in, type: kafka, with: {bootstrap: "${bootstrap}", topics: ["${topic}"]}}
bolts:
  - {id: lake, type: files, from: in, with: {url: "./done/${job}"}}
