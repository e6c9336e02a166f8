package io.downspout.connector.internal.rows;

import static java.util.Objects.requireNonNullElseGet;

import io.downspout.connector.internal.thread.JoinableThreadFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * Decodes one spout task's batches on as many threads as there are cores. The source's thread
 * submits them, and the executor's thread takes the results in the order of its records.
 */
public final class DecoderPool implements AutoCloseable {
  /**
   * Consecutive messages of a batch.
   *
   * @param rows their rows, or null if this is one message that the decoder has declined
   */
  public record Part(int from, @Nullable RowBatch rows) {}

  private final MessageDecoder.Factory factory;
  private final Runnable onDecoded;
  private final Queue<MessageDecoder> idleDecoders = new ConcurrentLinkedQueue<>();
  private final JoinableThreadFactory threads = new JoinableThreadFactory("-decoder");
  private final ExecutorService pool =
      Executors.newFixedThreadPool(Runtime.getRuntime().availableProcessors(), threads);

  /** Creates a pool, which runs the action after each batch that it has finished. */
  public DecoderPool(MessageDecoder.Factory factory, Runnable onDecoded) {
    this.factory = factory;
    this.onDecoded = onDecoded;
  }

  /** Starts to decode a batch. A failure is in the future that is returned. */
  @SuppressWarnings("FutureReturnValueIgnored")
  public CompletableFuture<List<Part>> submit(MessageBatch messages) {
    CompletableFuture<List<Part>> parts =
        CompletableFuture.supplyAsync(() -> decode(messages), pool);
    parts.whenComplete((result, error) -> onDecoded.run());
    return parts;
  }

  private List<Part> decode(MessageBatch messages) {
    MessageDecoder decoder = requireNonNullElseGet(idleDecoders.poll(), factory::create);
    List<Part> parts = new ArrayList<>(1);
    for (int from = 0; from < messages.size(); ) {
      RowBatch rows = decoder.decode(messages, from);
      if (rows != null) {
        parts.add(new Part(from, rows));
        from += rows.size();
      }
      if (from < messages.size()) {
        parts.add(new Part(from++, null));
      }
    }
    idleDecoders.add(decoder);
    return parts;
  }

  @Override
  public void close() {
    pool.shutdownNow();
    threads.awaitEnd();
  }
}
