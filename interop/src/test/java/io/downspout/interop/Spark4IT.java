package io.downspout.interop;

class Spark4IT extends SparkContract {
  Spark4IT() {
    super("spark-4");
  }
}
