# Deployments for a Prefect server and worker of your own; docs/pipelines.md has the steps.
# On one machine, `hao schedule` needs none of this.
#
# A worker runs in a temporary folder, so the paths in these variables must be absolute:
#   HAO_STUDY      a study file, for the deployment "study"
#   HAO_STUDIES    a folder of studies, for the deployment "studies"
#   HAO_WORKSPACE  where the cache, the runs and the results go
#
# There are no retries here. The flows retry a passing I/O fault themselves, and bad input never.
name: hao

# The flows come from the hao that is installed on the worker, so there is no code to fetch.
pull:
  - prefect.deployments.steps.set_working_directory:
      directory: .

definitions:
  nightly: &nightly
    - cron: "0 2 * * *"
      timezone: UTC
  one_at_a_time: &one_at_a_time
    limit: 1
    collision_strategy: CANCEL_NEW
  pool: &pool
    name: hao
    job_variables:
      env:
        DO_NOT_TRACK: "1"
        PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY: "false"

deployments:
  - name: study
    description: Design one study again if its survey or settings have changed.
    entrypoint: flows.design.design_flow
    parameters:
      study: "{{ $HAO_STUDY }}"
      workspace: "{{ $HAO_WORKSPACE }}"
    schedules: *nightly
    concurrency_limit: *one_at_a_time
    work_pool: *pool

  - name: studies
    description: The same for each study in a folder. One that fails does not stop the others.
    entrypoint: flows.study_sets.studies_flow
    parameters:
      folder: "{{ $HAO_STUDIES }}"
      workspace: "{{ $HAO_WORKSPACE }}"
    schedules: *nightly
    concurrency_limit: *one_at_a_time
    work_pool: *pool
