#!/usr/bin/env bash
# Renders frames as a Slurm array job. The tasks share the frames evenly:
#
#   sbatch --array=0-17 slurm.sbatch FRAMES [glisten render's options and layers]
#   sbatch --array=0-17 slurm.sbatch 10800 --audio song.flac --size 1920x1080 --out out/f_%05d.png a.glsl
#
# A task that is requeued, or submitted again with the same --array, keeps the frames that are there.
#SBATCH --job-name=glisten
#SBATCH --output=glisten-%A-%a.log
#SBATCH --cpus-per-task=4
#SBATCH --mem=2G
#SBATCH --requeue
set -euo pipefail

frames=$1
shift
task=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / ${SLURM_ARRAY_TASK_STEP:-1}))
first=$((task * frames / SLURM_ARRAY_TASK_COUNT + 1))
last=$(((task + 1) * frames / SLURM_ARRAY_TASK_COUNT))
# There are more tasks than frames.
((first <= last)) || exit 0

# Mesa's software renderer would otherwise start a thread for each core of the node.
export LP_NUM_THREADS=${SLURM_CPUS_PER_TASK:-1}
exec glisten render --frames "$frames" --range "$first-$last" --resume "$@"
