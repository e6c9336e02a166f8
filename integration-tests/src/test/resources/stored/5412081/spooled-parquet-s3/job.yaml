name: once
config: {topology.message.timeout.secs: 600}
spouts:
  - {id: in, type: files, with: {url: ./in, format: csv, fields: [id, line, small, medium, large], settle: 0s, max-outstanding: 10, commit: {every: 1s}}}
bolts:
  - {id: unacked, className: io.downspout.it.stored.job.Unacked, from: in}
  - id: lake
    type: files
    from: in
    with:
      exactly-once: true
      partition: day=1
      url: "${s3.url}"
      s3: {endpoint: "${s3.endpoint}", access-key: "${s3.access-key}", secret-key: "${s3.secret-key}"}
      format: parquet
      columns: {id: long, line: string, small: "decimal(5,1)", medium: "decimal(12,2)", large: "decimal(30,6)"}
