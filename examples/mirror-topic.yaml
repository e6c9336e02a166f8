# Keeps a MongoDB collection equal to a compacted topic. A tombstone deletes its key's document.
#   bin/sandbox kafka mongodb > sandbox.properties &      # wait for "# ready"
#   bin/downspout run examples/files-to-kafka.yaml --filter sandbox.properties --until-idle
#   bin/downspout run examples/mirror-topic.yaml --filter sandbox.properties --until-idle
name: mirror-topic

spouts:
  - id: changes
    type: kafka
    with:
      bootstrap: ${kafka.bootstrap}
      topics: ["${topic:-orders}"]
      format: json
      fields: "*"
      metadata: [key]

bolts:
  - id: mirror
    type: mongodb
    from: {id: changes, by: [key]}
    with:
      url: ${mongodb.url}
      collection: ${topic:-orders}
      id: key
