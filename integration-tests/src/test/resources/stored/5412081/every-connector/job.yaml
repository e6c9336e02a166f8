name: every connector
spouts:
  - id: a
    type: hdfs
    with: {url: "hdfs://127.0.0.1:1/in", archive: "hdfs://127.0.0.1:1/archive", bad-files: "hdfs://127.0.0.1:1/bad", locks: "hdfs://127.0.0.1:1/locks"}
  - {id: b, type: kafka, with: {bootstrap: "127.0.0.1:2", topics: [in], group: group}}
  - {id: c, type: amqp, with: {uri: "amqp://127.0.0.1:3", queue: amqp-in}}
  - {id: d, type: rabbitmq, with: {uri: "amqp://127.0.0.1:4", queue: rabbit-in}}
  - {id: e, type: mqtt, with: {url: "tcp://127.0.0.1:5", topics: [in]}}
bolts:
  - {id: f, type: hdfs, from: a, with: {url: ./open, move-to: ./done}}
  - {id: g, type: kafka, from: b, with: {bootstrap: "127.0.0.1:2", topic: kafka-out}}
  - {id: h, type: amqp, from: c, with: {uri: "amqp://127.0.0.1:3", queue: amqp-out}}
  - {id: i, type: rabbitmq, from: d, with: {uri: "amqp://127.0.0.1:4", exchange: rabbit-out}}
  - {id: j, type: mqtt, from: e, with: {url: "tcp://127.0.0.1:5", topic: mqtt-out}}
  - {id: k, type: hbase, from: a, with: {zookeeper: "127.0.0.1:6", table: table, row: line}}
  - {id: l, type: solr, from: a, with: {url: "http://127.0.0.1:7/solr", collection: by-url}}
  - {id: m, type: solr, from: a, with: {zookeeper: "127.0.0.1:8", collection: by-zookeeper}}
  - {id: n, type: mongodb, from: a, with: {url: "mongodb://127.0.0.1:9/db", collection: documents}}
