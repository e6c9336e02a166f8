name: letters
spouts:
  - {id: lines, type: hdfs, with: {url: ./in, archive: ./archive, format: "${format}", fields: [line]}}
bolts:
  - {id: typed, className: io.downspout.it.stored.job.TypedFields$Add, from: lines}
  - {id: route, type: route, from: typed, with: {field: kind, streams: ["${kind}"]}}
  - {id: show, className: io.downspout.it.stored.job.TypedFields$Show, from: {id: route, stream: "${kind}"}}
  - {id: lake, type: hdfs, from: show, with: {url: ./done}}
