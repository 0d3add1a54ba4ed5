# Dagster's settings. `fundperf run` and `fundperf ui` use them, and so does `dagster dev` in this folder.
telemetry:
  enabled: false
nux:
  enabled: false

# Steps report through events. Capturing their output would cost two processes a step.
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager

# The run lock admits one run at a time; a second one may start up meanwhile.
concurrency:
  runs:
    max_concurrent_runs: 2

retention:
  sensor:
    purge_after_days:
      skipped: 2
