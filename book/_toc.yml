format: jb-book
root: welcome
parts:
  - caption: I Prediction
    chapters:
      - file: prediction/agent_setting
      - file: prediction/mixtures
      - file: prediction/kt
  - caption: Appendix
    chapters:
      - file: appendix/api
      - file: appendix/bibliography
