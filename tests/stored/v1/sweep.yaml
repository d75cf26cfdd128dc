version: 1
list_size: [1, 2]
widths: [6/8/10/2]
vary: {decoder.handoff: [list]}
scheme: [ppp, segmentation]
target_bler: 0.1
errors: 20
