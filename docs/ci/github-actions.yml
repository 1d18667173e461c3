# .github/workflows/firmware.yml
name: firmware
on: [push, pull_request]
jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - run: sudo ./build-mcud
      - run: .mcud/mcud test scenarios --junit results/junit.xml --lcov results/lcov.info --vcd results/waves
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: firmware-results
          path: results
