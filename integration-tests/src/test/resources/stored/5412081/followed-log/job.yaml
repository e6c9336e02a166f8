name: logs
spouts:
  - {id: lines, type: files, with: {url: ./in, include: [app.log], settle: 0s, follow: true}}
bolts:
  - {id: lake, type: files, from: lines, with: {url: ./done}}
