name: letters
spouts:
  - {id: lines, type: files, with: {url: ./in, settle: 0s, format: json, fields: [other, absent]}}
bolts:
  - {id: typed, className: io.downspout.it.stored.job.ExactFields$Add, from: lines, config: {downspout.values.exact: true}}
  - {id: route, type: route, from: typed, with: {field: kind, streams: ["${kind}"]}}
  - {id: show, className: io.downspout.it.stored.job.ExactFields$Show, from: {id: route, stream: "${kind}"}, config: {downspout.values.exact: true}}
  - {id: lake, type: files, from: show, with: {url: ./done}}
