# Nested JSON events into typed Parquet, with a row for each item of an order.
#   bin/downspout preview examples/nested-events.yaml
#   bin/downspout run examples/nested-events.yaml --until-idle
name: nested-events

spouts:
  - id: events
    type: files
    with:
      url: ${here}/data/events
      format: json
      fields: "*"

bolts:
  - id: items
    type: transform
    from: events
    with:
      split: items
      filter: state != "cancelled"
      set:
        amount: items.price * items.count
      rename: {sku: items.sku}

  - id: lake
    type: files
    from: items
    with:
      url: ${lake:-./lake}/order-items
      format: parquet
      columns:
        id: long
        created: timestamp
        customer: {name: string, tags: [string]}
        sku: string
        amount: "decimal(12,2)"
        coupon: string
      partition: "country={customer.address.country}/day={created:yyyy-MM-dd}"
      rotate: {every: 2s}
