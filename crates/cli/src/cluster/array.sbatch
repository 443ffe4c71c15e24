#!/bin/sh
#SBATCH --job-name=cutline
#SBATCH --array=1-{count}
#SBATCH --cpus-per-task=1
#SBATCH --mem=500M
# Set CUTLINE_FOLDER or CUTLINE if the folder or the program lies elsewhere on the nodes.
folder={folder}
program={program}
job=$(printf '{prefix}%0{digits}d.job' "$SLURM_ARRAY_TASK_ID")
exec "${{CUTLINE:-$program}}" work --threads "${{SLURM_CPUS_PER_TASK:-1}}" "${{CUTLINE_FOLDER:-$folder}}/$job"
