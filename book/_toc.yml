format: jb-book
root: welcome
parts:
  - caption: Appendix
    chapters:
      - file: appendix/api
      - file: appendix/bibliography
