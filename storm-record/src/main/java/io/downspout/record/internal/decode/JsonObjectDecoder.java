package io.downspout.record.internal.decode;

import io.downspout.connector.internal.text.Spelling;
import io.downspout.connector.internal.value.FieldPaths;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Reads the keys of the JSON objects at one place in the records, in any order, and does with each
 * value what its {@link KeyPlan} says. A value that several columns need is read once for each.
 */
final class JsonObjectDecoder {
  /**
   * What is done for one key.
   *
   * @param column the first column that takes the value, if there is a decoder
   * @param others the further actions, each of which reads the value again
   * @param isSelected whether one of the spout's fields starts at this key
   */
  @SuppressWarnings("ArrayRecordComponent")
  private record Member(
      int column, @Nullable JsonValueDecoder decoder, Runnable[] others, boolean isSelected) {}

  private final KeyPlan plan;
  private final RowTarget target;
  private final RowAssembler row;
  private final JsonValues values;
  private final JsonScanner in;
  private final DecoderContext context;
  private final List<String> spoutPaths;
  private final KeyTable<Member> keys = new KeyTable<>(this::memberFor);

  JsonObjectDecoder(KeyPlan plan, RowTarget target, JsonValues values, DecoderContext context) {
    this(plan, target, values, context, List.of());
  }

  private JsonObjectDecoder(
      KeyPlan plan,
      RowTarget target,
      JsonValues values,
      DecoderContext context,
      List<String> spoutPaths) {
    this.plan = plan;
    this.target = target;
    this.values = values;
    this.context = context;
    this.spoutPaths = spoutPaths;
    row = target.assembler();
    in = values.in;
  }

  /** Returns the decoder of whole messages, of which the spout reads the given paths. */
  static RecordDecoder ofMessages(
      KeyPlan plan, RowTarget target, DecoderContext context, List<String> spoutPaths) {
    JsonValues values = new JsonValues();
    JsonScanner in = values.in;
    JsonObjectDecoder record = new JsonObjectDecoder(plan, target, values, context, spoutPaths);
    boolean needsAnyKey = !spoutPaths.contains(FieldPaths.ALL);
    return new RecordDecoder() {
      @Override
      public void decode(byte[] bytes, int from, int to) {
        in.reset(bytes, from);
        Declined.unless(in.peek() == '{' && (record.decode() || !needsAnyKey));
        in.peek();
        Declined.unless(in.at == to);
      }

      @Override
      public void release() {
        in.release();
      }
    };
  }

  /**
   * Reads the object whose opening brace is next, and returns whether it has a key that the spout
   * selects.
   */
  boolean decode() {
    boolean hasSelected = false;
    keys.startObject();
    for (boolean hasKey = in.open('}'); hasKey; hasKey = in.hasMore('}')) {
      Member member = keys.read(in);
      int start = in.at;
      if (member.decoder != null) {
        row.startField(member.column);
        member.decoder.decode();
        row.endField(member.column);
      }
      for (Runnable action : member.others) {
        in.at = start;
        action.run();
      }
      hasSelected |= member.isSelected;
    }
    return hasSelected;
  }

  private Member memberFor(String key) {
    KeyPlan own = plan.children.getOrDefault(key, new KeyPlan());
    List<Runnable> actions = new ArrayList<>();
    // The general path lets such a key stand in for a field, if the record has no better one.
    if (plan.hasPathLike(key)
        || spoutPaths.stream()
            .anyMatch(
                path -> !path.equals(key) && Spelling.fold(path).equals(Spelling.fold(key)))) {
      actions.add(
          () -> {
            throw Declined.message();
          });
    }
    own.columns.stream().skip(1).forEach(column -> actions.add(furtherColumn(column)));
    own.partitionFields.forEach(field -> actions.add(partitionValue(field)));
    if (!own.children.isEmpty()) {
      actions.add(descent(new JsonObjectDecoder(own, target.withChosenKeys(), values, context)));
    }
    target.leftOutPaths(key, own).forEach(path -> actions.add(leftOut(context.counterOf(path))));
    if (own.columns.isEmpty() && actions.isEmpty()) {
      actions.add(values::skip);
    }
    int column = own.columns.isEmpty() ? -1 : own.columns.get(0);
    return new Member(
        column,
        column < 0 ? null : decoderOf(column),
        actions.toArray(Runnable[]::new),
        spoutPaths.stream()
            .anyMatch(
                path ->
                    FieldPaths.rootIn(key::equals, path) != null && !key.equals(FieldPaths.ALL)));
  }

  private JsonValueDecoder decoderOf(int column) {
    return new JsonValueDecoder(target.typeOf(column), target.pathOf(column), values, context);
  }

  private Runnable furtherColumn(int column) {
    JsonValueDecoder decoder = decoderOf(column);
    return () -> {
      row.startField(column);
      decoder.decode();
      row.endField(column);
    };
  }

  private Runnable partitionValue(int field) {
    boolean takesTime = context.partitioning.takesParsedTime(field);
    return () -> {
      byte first = in.peek();
      int start = in.at;
      Object value = takesTime && first == '"' ? in.readTime() : null;
      if (value == null) {
        in.at = start;
        value = values.read();
      }
      context.partitionValues[field] = value;
    };
  }

  private Runnable descent(JsonObjectDecoder inner) {
    return () -> {
      if (in.peek() == '{') {
        inner.decode();
      } else {
        values.skip();
      }
    };
  }

  private Runnable leftOut(Runnable counter) {
    return () -> {
      if (in.peek() != 'n') {
        counter.run();
      }
      values.skip();
    };
  }
}
