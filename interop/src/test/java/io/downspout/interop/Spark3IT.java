package io.downspout.interop;

class Spark3IT extends SparkContract {
  Spark3IT() {
    super("spark-3");
  }
}
