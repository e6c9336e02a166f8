# Three sample readings into a RabbitMQ queue, for amqp-to-lake.yaml to drain.
#   bin/sandbox rabbitmq > sandbox.properties &      # wait for "# ready"
#   bin/downspout run examples/files-to-queue.yaml --filter sandbox.properties --until-idle
name: files-to-queue

spouts:
  - id: readings
    type: files
    with: {url: "${here}/data/readings", format: json, fields: [room, kind, value]}

bolts:
  - id: queue
    type: rabbitmq
    from: readings
    with:
      uri: ${rabbitmq.uri}
      queue: readings
      declare: true
