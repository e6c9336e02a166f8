# Follows live logs through their rotation, and notes where each line came from.
#   bin/downspout run examples/tail-logs.yaml -p logs=/var/log/myapp
name: tail-logs

spouts:
  - id: logs
    type: files
    with:
      url: ${logs:-${here}/data/logs}
      include: "*.log"
      follow: true
      metadata: [path, line-number]

bolts:
  - id: lake
    type: files
    from: logs
    with:
      url: ${lake:-./lake}/logs
      partition: "day={@now:yyyy-MM-dd}"
      rotate: {size: 128MB, every: 10m}
