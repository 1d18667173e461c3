# .gitlab-ci.yml
firmware:
  image: debian:12
  variables:
    GIT_SUBMODULE_STRATEGY: normal
  script:
    - ./build-mcud
    - .mcud/mcud test scenarios --junit results/junit.xml --lcov results/lcov.info --vcd results/waves
  artifacts:
    when: always
    paths: [results]
    reports:
      junit: results/junit.xml
