name: readings
spouts:
  - {id: in, type: mqtt, with: {url: "${url}", topics: "${topics}"}}
bolts:
  - {id: lake, type: files, from: in, with: {url: "./done/${job}"}}
