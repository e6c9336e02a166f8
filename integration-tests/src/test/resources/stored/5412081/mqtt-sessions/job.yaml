name: readings
spouts:
  - {id: alone, type: mqtt, with: {url: "${url}", topics: [sensors]}}
  - {id: shared, type: mqtt, parallelism: 2, with: {url: "${url}", topics: [sensors]}}
  - {id: named, type: mqtt, parallelism: 2, with: {url: "${url}", topics: [sensors], client-id: site/a}}
bolts:
  - {id: a, type: hdfs, from: alone, with: {url: ./done/alone}}
  - {id: b, type: hdfs, from: shared, with: {url: ./done/shared}}
  - {id: c, type: hdfs, from: named, with: {url: ./done/named}}
