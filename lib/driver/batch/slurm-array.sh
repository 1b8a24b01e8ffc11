#!/bin/sh
#SBATCH --job-name=unheap
#SBATCH --cpus-per-task=1
#
# Runs one shard of `unheap batch` in each element of a Slurm job array:
#
#     sbatch --array=1-8 THIS_SCRIPT FOLDER SET [OPTIONS OF BATCH]...
#     unheap report FOLDER -o report.html
#
# Each shard writes to FOLDER/shard-I. Submitted again, the array resumes.
# UNHEAP names the program, if it is not on PATH.
set -eu

if [ $# -lt 2 ] || [ -z "${SLURM_ARRAY_TASK_ID:-}" ]; then
  echo "usage: sbatch --array=1-N THIS_SCRIPT FOLDER SET [OPTIONS OF BATCH]..." >&2
  exit 2
fi
folder=$1
shift

first=${SLURM_ARRAY_TASK_MIN:?}
shards=$((SLURM_ARRAY_TASK_MAX - first + 1))
shard=$((SLURM_ARRAY_TASK_ID - first + 1))
if [ "$first" -gt 1 ] || [ "$shards" -ne "$SLURM_ARRAY_TASK_COUNT" ]; then
  echo "the array must be a whole range from 0 or 1, such as --array=1-8; finished tasks are not run again" >&2
  exit 2
fi

exec "${UNHEAP:-unheap}" batch --shard "$shard/$shards" --out "$folder/shard-$shard" \
  --jobs "${SLURM_CPUS_PER_TASK:-1}" "$@"
