package workflow

import (
	"rodas/app/internal/task"
)

// Progress receives an action's Status. It may be nil.
type (
	Progress = task.Progress
	Status   = task.Status
)
