package io.downspout.record.internal.decode;

/**
 * Thrown by a decoder for a message that it leaves to the general path. That is any message which
 * may be a bad record, and a few rare spellings. The one instance has no stack trace.
 */
final class Declined extends RuntimeException {
  @SuppressWarnings("StaticAssignmentOfThrowable")
  private static final Declined INSTANCE = new Declined();

  private static final long serialVersionUID = 1L;

  private Declined() {
    super(null, null, false, false);
  }

  static Declined message() {
    return INSTANCE;
  }

  static void unless(boolean isUnderstood) {
    if (!isUnderstood) {
      throw INSTANCE;
    }
  }
}
