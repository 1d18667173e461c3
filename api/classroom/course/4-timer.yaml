setup:
  - run: 1ms

cases:
  - name: the lamp blinks
    points: 2
    steps:
      - measure: {pin: PA0, over: 700ms, edges: {min: 2}}

  - name: the period is 196.608 ms
    points: 3
    steps:
      - measure: {pin: PA0, over: 700ms, period: 196.608ms, tolerance: 0.1%}

  - name: it goes on while the main program is busy
    description: After the lamp comes on, another main program counts for 150 ms. By then the lamp has to be off.
    points: 3
    steps:
      - wait: {pin: PA0, level: 0, within: 250ms}
      - wait: {pin: PA0, level: 1, within: 250ms}
      - run: 1ms # for the handler to return
      # ldx #73; round: clra; count: deca; bne count; decx; bne round; rts
      - poke: {"0x50": AE49 4F 4A 26FD 5A 26F9 81}
      - call: {address: 0x50, within: 190ms}
      - expect: {pins: {PA0: 0}}

  - name: it is right from the start after any power-up
    points: 2
    hidden: true
    seeds: [1, 2, 3]
    steps:
      - measure: {pin: PA0, over: 420ms, pulse_width: 98.304ms, tolerance: 0.1%}
      - expect: {diagnostics: none}
