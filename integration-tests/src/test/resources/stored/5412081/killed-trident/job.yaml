name: copies
config: {topology.trident.batch.emit.interval.millis: 50, topology.message.timeout.secs: 120}
topologySource: {className: io.downspout.it.stored.job.TridentCopies, constructorArgs: ["${bootstrap}", "${topic}"]}
