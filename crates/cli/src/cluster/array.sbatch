#!/bin/sh
#SBATCH --job-name=cutline
#SBATCH --array=1-{tasks}
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
# Set CUTLINE_FOLDER or CUTLINE if the folder or the program lies elsewhere on the nodes.
folder={folder}
program={program}
# Where there are more jobs than tasks, each task runs several in turn.
number=${{SLURM_ARRAY_TASK_ID:?run this with sbatch}}
status=0
while [ "$number" -le {count} ]; do
    job=$(printf '{prefix}%0{digits}d.job' "$number")
    "${{CUTLINE:-$program}}" work --threads "${{SLURM_CPUS_PER_TASK:-1}}" "${{CUTLINE_FOLDER:-$folder}}/$job" || status=$?
    number=$((number + {tasks}))
done
exit "$status"
