package memory

import "context"

type stopKey struct{}

// Stoppable returns a context that Stop can end. Call cancel when the work is over.
func Stoppable(parent context.Context) (ctx context.Context, cancel func()) {
	ctx, stop := context.WithCancelCause(parent)
	return context.WithValue(ctx, stopKey{}, stop), func() { stop(nil) }
}

// Stop ends the innermost Stoppable of a context, if there is one, for a shortage.
func Stop(ctx context.Context, shortage error) {
	if stop, found := ctx.Value(stopKey{}).(context.CancelCauseFunc); found {
		stop(shortage)
	}
}

// Stopped returns the shortage that ended a context, or nil.
func Stopped(ctx context.Context) error {
	if cause := context.Cause(ctx); IsShortage(cause) {
		return cause
	}
	return nil
}
