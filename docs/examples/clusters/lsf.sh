#!/bin/sh
# Submits 100 shards of study.toml to LSF, and a merge that waits for them. Tasks count from 1, and
# shards from 0. Give --jobs the cores that a task has, as it may not be bound to them. This recipe
# has not been run on LSF.
# shellcheck disable=SC2016 # The jobs expand these variables.
run='simrun sweep study.toml --jobs 1'
bsub -J 'study[1-100]' "$run"' --shard $((LSB_JOBINDEX - 1))/100'
bsub -w 'ended(study)' "$run"
