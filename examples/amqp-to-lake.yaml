# A queue of JSON readings into a folder for each room. Any AMQP 0-9-1 broker serves.
#   bin/downspout run examples/amqp-to-lake.yaml --filter sandbox.properties --until-idle
name: amqp-to-lake
spouts:
  - id: readings
    type: amqp
    with:
      uri: ${rabbitmq.uri}
      queue: readings
      declare: true
      format: json
      fields: [room, kind, value]
bolts:
  - id: lake
    type: hdfs
    from: readings
    with:
      url: ${lake:-./lake}/readings
      format: json
      partition: "room={room}"
