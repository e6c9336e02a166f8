name: events
spouts:
  - {id: queued, type: rabbitmq, with: {uri: "${queued}", queue: "${stream}"}}
  - {id: filed, type: rabbitmq, with: {uri: "${filed}", queue: "${stream}"}}
bolts:
  - {id: lake, type: files, from: [queued, filed], with: {url: ./done}}
