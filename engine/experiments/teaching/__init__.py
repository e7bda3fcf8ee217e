"""The mathematics behind the lessons: questions, exercises by hand, and claims to check."""
