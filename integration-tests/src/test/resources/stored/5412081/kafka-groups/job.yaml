name: orders
spouts:
  - {id: short, type: kafka, with: {bootstrap: "${bootstrap}", topics: ["${topic}"]}}
  - {id: current, className: io.downspout.it.stored.job.KafkaSpouts, factory: current, factoryArgs: ["${bootstrap}", "${topic}"]}
  - {id: older, className: io.downspout.it.stored.job.KafkaSpouts, factory: older, factoryArgs: ["${bootstrap}", "${topic}"]}
bolts:
  - {id: a, type: hdfs, from: short, with: {url: ./done/short}}
  - {id: b, type: hdfs, from: current, with: {url: ./done/current, fields: [value]}}
  - {id: c, type: hdfs, from: older, with: {url: ./done/older}}
