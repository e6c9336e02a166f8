name: copy
spouts:
  - id: lines
    type: hdfs
    with:
      url: ./in
      max-outstanding: 10
      commit: {every: 1s}
      clocks-in-sync: false
      lock-timeout: 1h
      format: json
      fields: [line]
bolts:
  - id: lake
    type: hdfs
    from: lines
    with:
      url: ./open
      move-to: ./done
      sync: {count: 10}
