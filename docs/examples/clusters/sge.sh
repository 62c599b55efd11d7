#!/bin/sh
# Submits 100 shards of study.toml to SGE, and a merge that waits for them. Tasks count from 1, and
# shards from 0. Give --jobs the cores that a task has, as it may not be bound to them. This recipe
# has not been run on SGE.
# shellcheck disable=SC2016 # The jobs expand these variables.
run='simrun sweep study.toml --jobs 1'
echo "$run"' --shard $((SGE_TASK_ID - 1))/100' | qsub -cwd -S /bin/sh -N study -t 1-100
echo "$run" | qsub -cwd -S /bin/sh -hold_jid study
