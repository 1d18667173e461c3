name: voltmeter
example: voltmeter
cases:
  # The converter has 256 steps of 5/256 V.
  - name: the knob at <position> shows <volts>
    table:
      - {position: 0%, volts: 0.00}
      - {position: 25%, volts: 1.25}
      - {position: 50%, volts: 2.50}
      - {position: 75%, volts: 3.75}
      - {position: 100%, volts: 4.98}
    steps:
      - device: {knob: {position: <position>}}
      - run: 70ms
      - expect: {device: {display: {text: <volts>}}, diagnostics: none}

  - name: the digits are refreshed too fast to flicker
    steps:
      - run: 10ms
      - measure: {pin: PB0, level: 0, over: 200ms, frequency: {min: 100Hz}, duty_cycle: {min: 25%, max: 33%}}
