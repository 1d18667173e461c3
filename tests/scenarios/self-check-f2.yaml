name: CDP6805F2 self-check
example: self-check-f2
cases:
  - name: a good part keeps its lamps changing
    steps:
      - run: 1s
      - measure: {pin: PB3, over: 1s, edges: {min: 10}}
