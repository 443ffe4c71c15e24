#!/bin/sh
#SBATCH --job-name=cutline
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task=1
# Give sbatch your site's partition, time and memory. A task on one core seldom needs over 500 MB.
# Set CUTLINE_FOLDER or CUTLINE if the folder or the program lies elsewhere on the nodes.
folder={folder}
set -- {program}
if [ -n "${{CUTLINE:-}}" ]; then
    set -- "$CUTLINE"
fi
# Where there are more jobs than tasks, each task runs several in turn. That holds for any `--array=1-N`.
number=${{SLURM_ARRAY_TASK_ID:?run this with sbatch}}
tasks={tasks}
if [ "${{SLURM_ARRAY_TASK_MIN:-}}" = 1 ] && [ "${{SLURM_ARRAY_TASK_MAX:-0}}" = "${{SLURM_ARRAY_TASK_COUNT:-}}" ]; then
    tasks=$SLURM_ARRAY_TASK_COUNT
fi
status=0
while [ "$number" -le {count} ]; do
    job=$(printf '{prefix}%0{digits}d.job' "$number")
    "$@" work --threads "${{SLURM_CPUS_PER_TASK:-1}}" "${{CUTLINE_FOLDER:-$folder}}/$job" || status=$?
    number=$((number + tasks))
done
exit "$status"
