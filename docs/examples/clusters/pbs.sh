#!/bin/sh
# Submits 100 shards of study.toml to PBS Pro, and a merge that waits for them. With Torque, use -t,
# $PBS_ARRAYID and afteranyarray. Give --jobs the cores that a task has, as it may not be bound to
# them. This recipe has not been run on PBS.
# shellcheck disable=SC2016 # The jobs expand these variables.
run='cd "$PBS_O_WORKDIR" && simrun sweep study.toml --jobs 1'
shards=$(echo "$run"' --shard $PBS_ARRAY_INDEX/100' | qsub -J 0-99)
echo "$run" | qsub -W "depend=afterany:$shards"
