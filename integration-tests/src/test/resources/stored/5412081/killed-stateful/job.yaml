name: stock
config:
  hbase.conf: {hbase.zookeeper.quorum: "${zookeeper}"}
  topology.state.checkpoint.interval.ms: 100
  topology.state.provider: io.downspout.hbase.state.HBaseKeyValueStateProvider
  topology.state.provider.config: '{"hbaseConfigKey": "hbase.conf", "tableName": "${table}", "columnFamily": "cf"}'
spouts:
  - {id: lines, type: hdfs, with: {url: ./in}}
bolts:
  - {id: stock, className: io.downspout.it.stored.job.Stock, from: lines}
