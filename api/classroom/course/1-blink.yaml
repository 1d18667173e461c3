cases:
  - name: the lamp goes on and off
    points: 2
    steps:
      - wait: {pin: PA0, level: 0, within: 1s}
      - measure: {pin: PA0, over: 1s, edges: {min: 2}}

  - name: it is on for 100 ms
    points: 3
    steps:
      - run: 1ms
      - measure: {pin: PA0, over: 500ms, pulse_width: 100ms, tolerance: 5%}

  - name: it is off for 100 ms
    points: 3
    steps:
      - run: 1ms
      - measure: {pin: PA0, level: 0, over: 500ms, pulse_width: 100ms, tolerance: 5%}

  - name: it keeps to the rules after any power-up
    points: 2
    hidden: true
    seeds: [1, 2]
    steps:
      - run: 1ms
      - measure: {pin: PA0, over: 700ms, frequency: 5Hz, tolerance: 5%}
      # An input follows what drives it from outside.
      - set: {PA1: 0, PA2: 0, PA3: 0, PA4: 0, PA5: 0, PA6: 0, PA7: 0}
      - expect: {pins: {PA1: 0, PA2: 0, PA3: 0, PA4: 0, PA5: 0, PA6: 0, PA7: 0}}
      - set: {PA1: 1, PA2: 1, PA3: 1, PA4: 1, PA5: 1, PA6: 1, PA7: 1}
      - expect: {pins: {PA1: 1, PA2: 1, PA3: 1, PA4: 1, PA5: 1, PA6: 1, PA7: 1}, diagnostics: none}
