format: jb-book
root: welcome
parts:
  - caption: I Prediction
    chapters:
      - file: prediction/agent_setting
      - file: prediction/mixtures
      - file: prediction/kt
      - file: prediction/suffix_trees
      - file: prediction/ctw
      - file: prediction/action_conditional
  - caption: II Planning
    chapters:
      - file: planning/expectimax
      - file: planning/bandits
      - file: planning/rho_uct
  - caption: III The agent
    chapters:
      - file: agent/mc_aixi_ctw
      - file: agent/making_it_fast
      - file: agent/measuring
  - caption: Appendix
    chapters:
      - file: appendix/api
      - file: appendix/bibliography
