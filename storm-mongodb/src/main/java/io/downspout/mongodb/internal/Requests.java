package io.downspout.mongodb.internal;

import com.mongodb.client.MongoCollection;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.bson.Document;

/**
 * A collection for callers that make their own requests. It connects at the first call, and then
 * leaves reconnecting to the driver.
 */
public final class Requests {
  private final MongoLink link;
  private boolean connected;

  public Requests(Place place) {
    link = new MongoLink(place);
  }

  /** Returns the collection, with the sink's write concern. */
  public synchronized MongoCollection<Document> collection() {
    try {
      if (!connected) {
        link.connect();
        connected = true;
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      if (!connected) {
        link.disconnect();
      }
    }
    return link.collection().withDocumentClass(Document.class);
  }

  public synchronized void close() {
    connected = false;
    link.disconnect();
  }
}
