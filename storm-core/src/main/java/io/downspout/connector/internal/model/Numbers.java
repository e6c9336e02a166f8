package io.downspout.connector.internal.model;

import com.fasterxml.jackson.core.io.NumberInput;
import com.fasterxml.jackson.core.io.NumberOutput;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/**
 * Converts numbers between text, decimals and floating point. A conversion that would round is
 * refused.
 */
public final class Numbers {
  private static final int MAX_DIGITS = 1000;
  private static final int MAX_SHORTEST_DOUBLE = 24;

  private Numbers() {}

  /** Returns a number in its shortest digits, with no exponent unless it is huge or tiny. */
  public static String text(Number number) {
    if (number instanceof BigDecimal decimal) {
      return Math.abs((long) decimal.scale()) > MAX_DIGITS
          ? decimal.toString()
          : decimal.toPlainString();
    }
    if (!(number instanceof Double || number instanceof Float)) {
      return number.toString();
    }
    String text =
        number instanceof Float single
            ? NumberOutput.toString(single.floatValue(), true)
            : NumberOutput.toString(number.doubleValue(), true);
    double size = Math.abs(number.doubleValue());
    if (text.indexOf('E') < 0 || size < 1e-7 || size >= 1e21) {
      return text;
    }
    BigDecimal digits = new BigDecimal(text).stripTrailingZeros();
    return digits.setScale(Math.max(1, digits.scale())).toPlainString();
  }

  /**
   * Returns a number, or the text of one, as a decimal.
   *
   * @throws NumberFormatException if the value is no number, or has over a thousand digits
   */
  public static BigDecimal decimal(Object value) {
    BigDecimal simple = value instanceof Numeral numeral ? simpleDecimal(numeral.toString()) : null;
    if (simple != null) {
      return simple;
    }
    String text = value instanceof Number number ? text(number) : value.toString().strip();
    BigDecimal number = text.length() > MAX_DIGITS ? null : new BigDecimal(text);
    if (number == null || Math.abs((long) number.scale()) > MAX_DIGITS) {
      throw new NumberFormatException();
    }
    return number;
  }

  /**
   * Returns the double that has all of a value's digits, or null if none has. Throws as {@link
   * #decimal} does.
   */
  public static @Nullable Double toDouble(Object value) {
    if (value instanceof Double same) {
      return same;
    }
    if (value instanceof Numeral numeral && numeral.toString().length() <= MAX_SHORTEST_DOUBLE) {
      // Most programs print a double in its shortest digits, which spares the arithmetic below.
      double parsed = NumberInput.parseDouble(numeral.toString(), true);
      if (NumberOutput.toString(parsed, true).equals(numeral.toString())) {
        return parsed;
      }
    }
    BigDecimal wanted = decimal(value);
    Double nearest =
        wanted.signum() == 0
            ? Double.valueOf(value.toString().strip().startsWith("-") ? -0.0 : 0.0)
            : Double.valueOf(wanted.doubleValue());
    // A double keeps any 15 digits, unless the number is near the ends of its range.
    return (wanted.precision() <= 15 && Math.abs(wanted.scale()) < 200) || printsAs(nearest, wanted)
        ? nearest
        : null;
  }

  /** As {@link #toDouble}, for a float. */
  public static @Nullable Float toFloat(Object value) {
    if (value instanceof Float same) {
      return same;
    }
    if (value instanceof Double wide
        && (!Double.isFinite(wide) || wide == (double) wide.floatValue())) {
      return wide.floatValue();
    }
    BigDecimal wanted = decimal(value);
    Float nearest =
        wanted.signum() == 0 && value.toString().strip().startsWith("-")
            ? -0f
            : wanted.floatValue();
    return printsAs(nearest, wanted) ? nearest : null;
  }

  /**
   * Returns whether a floating-point number prints as the wanted digits, in its shortest form or
   * rounded to their precision. A program that prints more digits than the shortest form has, as C
   * does, still means that number.
   */
  private static boolean printsAs(Number nearest, BigDecimal wanted) {
    if (!Double.isFinite(nearest.doubleValue())) {
      return false;
    }
    BigDecimal digits = wanted.stripTrailingZeros();
    return new BigDecimal(text(nearest)).compareTo(wanted) == 0
        || new BigDecimal(nearest.doubleValue())
                .round(new MathContext(digits.precision(), RoundingMode.HALF_EVEN))
                .compareTo(wanted)
            == 0;
  }

  /**
   * Parses a short JSON number that has no exponent, and returns null for any other. Eighteen
   * characters always fit a long.
   */
  private static @Nullable BigDecimal simpleDecimal(String text) {
    if (text.length() > 18) {
      return null;
    }
    boolean negative = text.startsWith("-");
    long digits = 0;
    int scale = 0;
    for (int i = negative ? 1 : 0; i < text.length(); i++) {
      char c = text.charAt(i);
      if (c == '.') {
        scale = text.length() - i - 1;
      } else if (c >= '0' && c <= '9') {
        digits = 10 * digits + c - '0';
      } else {
        return null;
      }
    }
    return BigDecimal.valueOf(negative ? -digits : digits, scale);
  }
}
