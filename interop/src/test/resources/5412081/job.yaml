spouts:
  - id: orders
    type: files
    with: {url: in, format: json, fields: [id, created, total, items], settle: 0}
bolts:
  - id: lake
    type: files
    from: orders
    with:
      url: lake
      format: parquet
      columns: {id: long, created: timestamp, total: "decimal(12,2)", items: [{sku: string, price: "decimal(6,2)"}]}
      partition: "day={created:yyyy-MM-dd}"
      exactly-once: true
