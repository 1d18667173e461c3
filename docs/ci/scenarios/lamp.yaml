name: button lights the lamp
model: mc68705p5
firmware: ../lamp.asm
cases:
  - name: lamp follows the button
    seeds: 3
    steps:
      - set: {PB0: 1}
      - run: 10ms
      - expect: {pins: {PA0: 1}, diagnostics: none}
      - set: {PB0: 0}
      - wait: {pin: PA0, level: 0, within: 50us}
      - expect: {pins: {PA0: 0}, for: 100ms}
