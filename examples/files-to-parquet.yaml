# The sample orders into typed Parquet columns. Add -p format=avro for Avro files.
#   bin/downspout run examples/files-to-parquet.yaml --until-idle
name: files-to-${format:-parquet}

spouts:
  - id: orders
    type: hdfs
    with:
      url: ${here}/data/orders
      format: csv
      fields: [id, created, country, customer, total]

bolts:
  - id: lake
    type: hdfs
    from: orders
    with:
      url: ${lake:-./lake}/typed-orders
      format: ${format:-parquet}
      schema: ${here}/order.avsc
      partition: "day={created:yyyy-MM-dd}"
      rotate: {size: 128MB, every: 10m}
