anchors:
  - &press {device: {key: {pressed: true}}}
  - &release {device: {key: {pressed: false}}}
  - &react {run: 30ms}
  - &lit {expect: {pins: {PA0: 1}, for: 40ms}}
  - &dark {expect: {pins: {PA0: 0}, for: 40ms}}

setup:
  - run: 20ms

cases:
  - name: a press lights the lamp
    points: 2
    steps: [*dark, *press, {wait: {pin: PA0, level: 1, within: 30ms}}]

  - name: it stays lit while the button is held
    points: 2
    steps: [*press, *react, {expect: {pins: {PA0: 1}, for: 300ms}}]

  - name: it stays lit when the button is let go, and the next press puts it out
    points: 3
    steps: [*press, *react, *lit, *release, *lit, *press, *react, *dark]

  - name: every press counts once, however the contacts bounce
    points: 3
    hidden: true
    seeds: [1, 2, 3, 4]
    steps:
      - *dark
      - *press
      - measure: {pin: PA0, over: 40ms, edges: 1}
      - *release
      - *lit
      - *press
      - measure: {pin: PA0, over: 40ms, edges: 1}
      - *release
      - *dark
      - expect: {diagnostics: none}
