package io.downspout.connector.internal.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;

/** Tests the set of keys in a file against a set on the heap. */
class KeySetTest {
  @Property(tries = 50, seed = "7")
  void itHasTheKeysThatWereAdded(
      @ForAll @Size(max = 5000) List<@IntRange(min = 1, max = 3000) Integer> numbers)
      throws IOException {
    Path file = Files.createTempFile("keys", null);
    try {
      KeySet keys = KeySet.create(file, numbers.size());
      Set<Integer> added = new HashSet<>();
      numbers.forEach(
          number ->
              assertThat(keys.add(new UUID(number % 2, number))).isEqualTo(added.add(number)));

      KeySet read = KeySet.open(file);
      assertThat(
              IntStream.rangeClosed(1, 3000)
                  .filter(number -> read.contains(new UUID(number % 2, number))))
          .containsExactlyInAnyOrderElementsOf(added);
    } finally {
      Files.delete(file);
    }
  }
}
