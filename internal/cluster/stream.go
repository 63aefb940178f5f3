package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

const (
	streamName = "SPNSIM_JOBS"
	// A ticket's subject goes on with the build, the client and the job.
	jobsPrefix = "spnsim.jobs."
	// forgotten is when the server drops what nobody has cleared away. A live client renews its tickets.
	forgotten = 10 * time.Minute
)

// declareStream makes the work queue, unless it is there. It is kept in memory, since the clients have all that is in it.
func declareStream(ctx context.Context, js jetstream.JetStream) error {
	_, err := js.CreateStream(ctx, jetstream.StreamConfig{
		Name: streamName, Subjects: []string{jobsPrefix + ">"}, Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage,
		MaxAge: forgotten, MaxBytes: 16 << 20,
		// A ticket that is still in the queue cannot be put there again.
		MaxMsgsPerSubject: 1, Discard: jetstream.DiscardNew, DiscardNewPerSubject: true,
	})
	// Its administrator may have set it up otherwise. The server checks its limits before the name, so any refusal may mean that.
	if _, refused := errors.AsType[*jetstream.APIError](err); refused {
		if _, missing := js.Stream(ctx, streamName); missing == nil {
			return nil
		}
	}
	return err
}

// declareConsumer returns the one that all workers of a build pull from.
func declareConsumer(ctx context.Context, js jetstream.JetStream, b build, redo time.Duration) (jetstream.Consumer, error) {
	if err := declareStream(ctx, js); err != nil {
		return nil, err
	}
	return js.CreateOrUpdateConsumer(ctx, streamName, jetstream.ConsumerConfig{
		Durable: "workers-" + b.token(), FilterSubject: jobsPrefix + b.token() + ".>", AckPolicy: jetstream.AckExplicitPolicy,
		AckWait: redo, MaxAckPending: -1, MaxWaiting: 1 << 16, InactiveThreshold: forgotten,
	})
}

func lacksJetStream(err error) bool {
	return errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) ||
		errors.Is(err, nats.ErrNoResponders)
}
