# The topics of ./run accuracy that are written in C.
topics = [
  'alerts',
  'belts',
  'hours',
  'oxygen',
  'pap',
  'shutter',
  'use',
  'ventilator',
]
foreach name : topics
  executable(name, name + '.c', 'topic.c', link_with: support, dependencies: [product, check])
endforeach
