name: blinking lamp
example: blink
cases:
  # Eight timer periods of 256 counts of 128 cycles, twice over.
  - name: the lamp blinks evenly
    steps:
      - measure: {pin: PA0, over: 3s, period: 524288, duty_cycle: 50%, tolerance: 0.01%}

  - name: it starts dark, whatever is in RAM
    seeds: 4
    steps:
      - run: 1ms
      - expect: {device: {lamp: {lit: false}}, for: 250ms}
      - wait: {pin: PA0, level: 1, within: 20ms}
      - expect: {diagnostics: none}
