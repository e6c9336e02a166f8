package io.downspout.connector.internal.subclass;

import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Set;
import java.util.stream.Stream;

/** Looks for overrides. */
public final class Overrides {
  /**
   * The key of the task data that ends a connector's task, also if a subclass has not called {@code
   * super} to do that.
   */
  public static final String CLOSER = "downspout.closer";

  private Overrides() {}

  /** Whether a class below the nearest {@link BuiltIn} one has a method of one of these names. */
  public static boolean any(Object component, String... names) {
    Set<String> wanted = Set.of(names);
    return Stream.<Class<?>>iterate(
            component.getClass(),
            type -> type != null && !type.isAnnotationPresent(BuiltIn.class),
            Class::getSuperclass)
        .flatMap(type -> Arrays.stream(type.getDeclaredMethods()))
        .anyMatch(
            method ->
                wanted.contains(method.getName()) && !Modifier.isPrivate(method.getModifiers()));
  }
}
